"""What every output shares: escaping, layout, templates, drawings and running TeX."""

"""TeX's mouth: macros, groups and conditionals, so that later steps see what is printed."""

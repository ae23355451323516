# make paper [SOURCE=paper.tex]   check the skew Dyck paper, and write build/
# make test                       the tox matrix
# make bench [SOURCE=paper.tex]   the figures of docs/performance.md

PYTHON ?= python3
SOURCE ?= paper/formulas.tex
OUT ?= build
VENV := .venv

.PHONY: paper test bench tex clean

paper: $(VENV)/.has-package tex
	@$(VENV)/bin/kernelproof build "$(SOURCE)" --spec paper/kernelproof.toml --out "$(OUT)"

test: $(VENV)/.has-dev tex
	@$(VENV)/bin/python tools/matrix.py $(TOXARGS)

bench: $(VENV)/.has-bench tex
	@$(VENV)/bin/python benchmarks/bench.py --source "$(SOURCE)" $(BENCHARGS)
	@$(if $(BENCHARGS),true,echo && $(VENV)/bin/python benchmarks/solving.py)

# If TeX cannot be installed, `build` still writes the .tex files, and names the command.
tex: $(VENV)/.has-package
	@command -v pdflatex >/dev/null || $(VENV)/bin/python tools/get_tex.py

$(VENV)/.has-package: pyproject.toml
	$(PYTHON) tools/get_python.py $(VENV)
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --editable .
	$(VENV)/bin/python -m compileall -q src
	@touch $@

$(VENV)/.has-%: $(VENV)/.has-package
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@

clean:
	rm -rf build .tox $(VENV)

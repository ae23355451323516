# A chapter cannot be checked by itself, so the hook takes its main files from `args`.
- id: kernelproof
  name: kernelproof
  description: Check the formulas of a paper, and fail on a new refuted or malformed one.
  entry: kernelproof check
  language: python
  args: [paper.tex]
  files: (?i)(\.(tex|ltx|latex|sty|cls|clo|def|cfg|tikz|pgf|toml|txt)|latexmkrc)$
  pass_filenames: false

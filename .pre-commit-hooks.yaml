# A changed spec can break a caller in a file that has not changed, so both hooks check the whole
# project. The cache skips the files that a change does not reach.
- id: catalyst
  name: catalyst
  description: Prove the specs in OCaml and Standard ML files
  entry: catalyst check
  language: rust
  files: (\.(ml|mli|sml|spec|m)|(^|/)(catalyst\.toml|dune))$
  pass_filenames: false

- id: catalyst-system
  name: catalyst
  description: The same, with the catalyst that is on the path
  entry: catalyst check
  language: system
  files: (\.(ml|mli|sml|spec|m)|(^|/)(catalyst\.toml|dune))$
  pass_filenames: false

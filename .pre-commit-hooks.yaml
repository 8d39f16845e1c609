# A changed spec can break a caller in a file that has not changed, so both hooks check the whole
# project. The cache skips the files that a change does not reach. They run on every commit,
# because pre-commit does not count a deleted file as a match for `files`.
- id: catalyst
  name: catalyst
  description: Prove the specs in OCaml and Standard ML files
  entry: catalyst check
  language: rust
  always_run: true
  pass_filenames: false

- id: catalyst-system
  name: catalyst
  description: The same, with the catalyst that is on the path
  entry: catalyst check
  language: system
  always_run: true
  pass_filenames: false

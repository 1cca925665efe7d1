# For DuckDB's community-extensions repository. Whoever submits it fills in `maintainers` and `repo`.
extension:
  name: max_density
  description: Finds the densest stretch of a track, exactly and in linear time
  version: 0.1.0
  language: Rust
  build: cargo
  license: MIT
  requires_toolchains: rust;python3
  # Only linux_amd64 has been tested.
  excluded_platforms: linux_amd64_musl;linux_arm64;linux_arm64_musl;osx_amd64;osx_arm64;wasm_eh;wasm_mvp;wasm_threads;windows_amd64;windows_amd64_mingw;windows_amd64_rtools;windows_arm64
  maintainers: []

repo:
  github:
  ref:

docs:
  hello_world: |
    SELECT max_density_motif('ATATGCGCGCATAT', '[GC]', 5, 8);
  extended_description: |
    Finds coverage peaks, mutation clusters and GC-rich DNA: the stretch with the highest mean among
    all whose width lies between two bounds, or a ranked list of such stretches. It includes readers
    for bedGraph, samtools depth, BED, VCF, GFF and FASTA. Needs DuckDB 2.0 or later.

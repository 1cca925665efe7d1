# For DuckDB's community-extensions repository. Whoever submits it fills in `maintainers` and `repo`.
extension:
  name: max_density
  description: Finds the peaks of a genome track and their densest cores, exactly and in linear time
  version: 0.2.0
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
    Finds coverage peaks, mutation hotspots, motif islands and methylation domains: each as a whole
    feature, or as its densest core between two widths. It calls CpG islands and kataegis with no
    settings, piles up overlapping intervals, and reads bedGraph, bigWig, WIG, samtools depth, BED,
    VCF, MAF, methylation calls, GFF and FASTA by their paths. Needs DuckDB 2.0 or later.

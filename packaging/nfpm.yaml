# The .deb. Sources are relative to the unpacked archive that ./release stages.
name: farescope
arch: ${ARCH}
version: ${VERSION}
section: utils
priority: optional
maintainer: farescope maintainers <maintainers@farescope.invalid>
description: |
  diagnostic workbench for fare equipment
  Reads MIFARE Classic fare cards, audits Rio Card garage files, talks to IAC-500
  gate controllers and checks BP-e tickets, in a terminal or from scripts.
depends: [libc6]
# Only reading cards needs these, and the library is loaded when first used.
recommends: [pcscd, libpcsclite1]
contents:
  - {src: farescope, dst: /usr/bin/farescope}
  - {src: completions/farescope.bash, dst: /usr/share/bash-completion/completions/farescope}
  - {src: completions/farescope.zsh, dst: /usr/share/zsh/vendor-completions/_farescope}
  - {src: completions/farescope.fish, dst: /usr/share/fish/vendor_completions.d/farescope.fish}
  - {src: ../farescope.1.gz, dst: /usr/share/man/man1/farescope.1.gz, file_info: {mode: 0644}}
  - {src: README.md, dst: /usr/share/doc/farescope/README.md}
  - {src: config.example.yaml, dst: /usr/share/doc/farescope/config.example.yaml}
  - {src: docs, dst: /usr/share/doc/farescope/docs, type: tree}

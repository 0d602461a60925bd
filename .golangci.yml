version: "2"
run:
  tests: true
linters:
  default: standard
  enable: [copyloopvar, errorlint, intrange, nolintlint, revive, unconvert, usetesting, wastedassign]
  settings:
    revive:
      rules:
        - name: exported
          arguments: [disableStutteringCheck]
        - name: package-comments
        - name: unused-parameter
        - name: indent-error-flow
        - name: var-naming
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

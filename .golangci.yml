version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - revive
    - unconvert
    - unparam
  settings:
    errcheck:
      # These writers keep their first error for Flush.
      exclude-functions:
        - fmt.Fprint(*bufio.Writer)
        - fmt.Fprintf(*bufio.Writer)
        - fmt.Fprintln(*bufio.Writer)
        - fmt.Fprintf(*text/tabwriter.Writer)
        - fmt.Fprintln(*text/tabwriter.Writer)
    revive:
      rules:
        - name: exported
        - name: package-comments
  exclusions:
    rules:
      # Such names are deprecated for clients only.
      - linters: [staticcheck]
        text: "SA1019: .* This is for qproof's own packages"
      # The models' primitives only panic when compiled, so what follows them seems dead.
      - path: encode/program/internal/runtime/
        linters: [staticcheck, unparam]
        text: "SA4006|is unused"

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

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

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

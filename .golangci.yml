version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - funlen
    - gocognit
    - gocritic
    - lll
    - nilerr
    - revive
    - unconvert
    - unparam
  settings:
    funlen:
      lines: 60
      statements: 45
    gocognit:
      min-complexity: 30
    lll:
      line-length: 120
      tab-width: 4
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

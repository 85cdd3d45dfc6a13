version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - funlen
    - gocognit
    - gocritic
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
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

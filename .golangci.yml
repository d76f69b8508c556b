version: "2"
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, misspell, nilerr, revive, unconvert, unparam]
  settings:
    depguard:
      rules:
        ground:
          list-mode: lax
          files: ["**/internal/numeric/**", "**/internal/text/**", "!$test"]
          allow: [sandwich/internal/numeric, sandwich/internal/text]
          deny: &upwards [{pkg: sandwich/, desc: imports point down the table in docs/development.md}]
        inference:
          list-mode: lax
          files: ["${config-path}/inference/**", "!$test"]
          allow: [sandwich/inference, sandwich/internal/numeric, sandwich/internal/text]
          deny: *upwards
        datasets:
          list-mode: lax
          files: ["${config-path}/datasets/**", "!$test"]
          allow: [sandwich/datasets, sandwich/internal/numeric, sandwich/internal/text]
          deny: *upwards
        models:
          list-mode: lax
          files: ["${config-path}/models/**", "!$test"]
          allow: [sandwich/models, sandwich/datasets, sandwich/inference, sandwich/internal/numeric, sandwich/internal/text]
          deny: *upwards
        analysis:
          list-mode: lax
          files: ["**/internal/analysis/**", "!$test"]
          allow: [sandwich/internal/analysis, sandwich/models, sandwich/datasets, sandwich/inference, sandwich/internal/numeric, sandwich/internal/text]
          deny: *upwards
        storage:
          list-mode: lax
          files: ["**/internal/server/jobs/**", "**/internal/server/store/**", "!$test"]
          allow: [sandwich/internal/server/jobs, sandwich/internal/server/store, sandwich/internal/analysis, sandwich/datasets, sandwich/internal/numeric, sandwich/internal/text]
          deny: *upwards
        pages:
          list-mode: lax
          files: ["${config-path}/handlers/**", "${config-path}/web/**", "!$test"]
          allow: [sandwich/web, sandwich/static, sandwich/internal/server/jobs, sandwich/internal/server/store, sandwich/internal/analysis, sandwich/models, sandwich/datasets, sandwich/internal/text]
          deny: *upwards
        product:
          list-mode: lax
          files: ["!**/internal/dev/**", "!$test"]
          deny: [{pkg: sandwich/internal/dev, desc: only tests and studies use it}]
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    staticcheck:
      # Error messages are sentences that users read.
      checks: [all, -ST1005]
      dot-import-whitelist: [sandwich/internal/dev/analysistest]
    revive:
      enable-default-rules: true
      rules:
        - name: dot-imports
          arguments: [{allowed-packages: [sandwich/internal/dev/analysistest]}]
        - name: error-strings
          disabled: true
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

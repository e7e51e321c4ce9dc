# Example rules for Prometheus. The scrape job is named vigie.
groups:
  - name: vigie
    rules:
      - alert: VigieUnreachable
        expr: max(up{job="vigie"}) == 0 or absent(up{job="vigie"})
        for: 30s
        labels: {severity: page}
        annotations:
          summary: "Vigie does not answer. The room must go to paper."
      - alert: VigieMachineDown
        expr: up{job="vigie"} == 0 and on () max(up{job="vigie"}) == 1
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.instance }} does not answer. Calls go on, with no machine to spare."
      - alert: VigieDatabaseDown
        expr: vigie_up{part="database"} == 0
        for: 30s
        labels: {severity: page}
        annotations:
          summary: "The database is down or locked. No call can be recorded."
      - alert: VigieNoRulebook
        expr: vigie_rulebook_published == 0
        for: 5m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.centre }} has no published rulebook and can take no call."
      - alert: VigieBackgroundDown
        expr: vigie_up{part!="database"} == 0
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "No sign of life from the {{ $labels.part }}. Calls and alerts go on; documents and seals wait."
      - alert: VigieTimersLate
        expr: vigie_queue_lag_seconds{queue=~"callbacks|offers"} > 30
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "The worker is behind with {{ $labels.queue }}."
      - alert: VigieWorkLate
        expr: vigie_queue_lag_seconds{queue=~"documents|messages|publications"} > 120
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "Some {{ $labels.queue }} have waited more than two minutes."
      - alert: VigieCallbackOverdue
        expr: vigie_callback_delay_seconds > 900
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "A callback at {{ $labels.centre }} is 15 minutes late. Ring the supervisor."
      - alert: VigieNotSealing
        expr: vigie_queue_lag_seconds{queue="seals"} > 300
        for: 2m
        labels: {severity: ticket}
        annotations:
          summary: "Entries of the audit trail are not being sealed."
      - alert: VigieAuditBroken
        expr: vigie_audit_faults > 0
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "The audit trail does not verify. Run vigie verify_audit."
      - alert: VigieLostEntries
        expr: vigie_seals_lost > 0
        labels: {severity: page}
        annotations:
          summary: "The database has lost sealed entries. Ring the supervisor: calls may be missing."
      - alert: VigieMachineNotSealing
        expr: vigie_sealing == 0
        for: 5m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.folder }} does not seal. Audit › Integrity says why."
      - alert: VigieFailedOver
        expr: delta(vigie_failovers[1h]) > 0
        labels: {severity: ticket}
        annotations:
          summary: "The database changed machine. Find out why, and bring the other one back."
      - alert: VigieNotVerified
        expr: vigie_last_verification_age_seconds > 30 * 3600
        for: 10m
        labels: {severity: ticket}
        annotations:
          summary: "The nightly verification has not run."
      - alert: VigieTrailNotCovered
        expr: vigie_audit_coverage_age_seconds > 90 * 86400
        for: 1h
        labels: {severity: ticket}
        annotations:
          summary: "Part of the audit trail has gone 90 days unchecked. Raise VIGIE_NIGHTLY_ROWS."
      - alert: VigieTimestampLate
        expr: vigie_timestamp_lag_seconds > 900
        for: 5m
        labels: {severity: ticket}
        annotations:
          summary: "Seals get no timestamp from the authority. The worker's log says why."
      - alert: VigieFiguresLate
        expr: vigie_queue_lag_seconds{queue="figures"} > 3600
        for: 10m
        labels: {severity: ticket}
        annotations:
          summary: "The dashboard is an hour behind."
      - alert: VigieRoleTooStrong
        expr: vigie_database_role_restricted == 0
        for: 10m
        labels: {severity: ticket}
        annotations:
          summary: "Vigie's database role could get round the audit trail's guards."

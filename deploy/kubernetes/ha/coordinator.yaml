- {op: replace, path: /spec/replicas, value: 2}
- {op: remove, path: /spec/volumeClaimTemplates}
- {op: remove, path: /spec/template/spec/containers/0/volumeMounts/0}
- {op: remove, path: /spec/template/spec/containers/0/ports/0}
- op: replace
  path: /spec/template/spec/containers/0/args
  value: [serve, "--nats=$(RICHARDSON_NATS)", --replicas=3, --password-file=/secrets/coordinator]
- op: replace
  path: /spec/template/spec/volumes/0/secret/items
  value:
    - {key: coordinator, path: coordinator}
    - {key: http, path: http}
- op: add
  path: /spec/template/spec/topologySpreadConstraints
  value:
    - maxSkew: 1
      topologyKey: kubernetes.io/hostname
      whenUnsatisfiable: ScheduleAnyway
      labelSelector:
        matchLabels: {app.kubernetes.io/name: richardson-coordinator}

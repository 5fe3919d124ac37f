{{- $aggregate := and .Values.rbac.aggregate (not .Values.watchNamespace) -}}
{{- range $role := list "user" "viewer" }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ include "nestsolve.roleKind" $ }}
metadata:
  {{- include "nestsolve.roleMetadata" (list $ $role) | nindent 2 }}
    {{- if $aggregate }}
    rbac.authorization.k8s.io/aggregate-to-{{ ternary "edit" "view" (eq $role "user") }}: "true"
    {{- end }}
rules:
- apiGroups: [nestsolve.dev]
  resources: [campaigns, nestedsolves]
  verbs: [get, list, watch{{ if eq $role "user" }}, create, update, patch, delete, deletecollection{{ end }}]
- apiGroups: [batch]
  resources: [jobs]
  verbs: [get, list, watch]
- apiGroups: [""]
  resources: [events, pods, pods/log]
  verbs: [get, list, watch]
{{- if eq $role "user" }}
# Instances may be in ConfigMaps, and nestsolve submit puts small files there.
- apiGroups: [""]
  resources: [configmaps]
  verbs: [get, create, patch]
{{- end }}
{{- end }}

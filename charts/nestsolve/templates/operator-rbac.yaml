{{- $name := printf "%s-operator" (include "nestsolve.name" .) -}}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ $name }}
  namespace: {{ quote .Release.Namespace }}
  labels:
    {{- include "nestsolve.labels" (list . "operator") | nindent 4 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ include "nestsolve.roleKind" . }}
metadata:
  {{- include "nestsolve.roleMetadata" (list . "operator") | nindent 2 }}
rules:
{{ (.Files.Get "files/role.yaml" | fromYaml).rules | toYaml }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ include "nestsolve.roleKind" . }}Binding
metadata:
  {{- include "nestsolve.roleMetadata" (list . "operator") | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: {{ include "nestsolve.roleKind" . }}
  name: {{ $name }}
subjects:
- kind: ServiceAccount
  name: {{ $name }}
  namespace: {{ quote .Release.Namespace }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: {{ $name }}-election
  namespace: {{ quote .Release.Namespace }}
  labels:
    {{- include "nestsolve.labels" (list . "operator") | nindent 4 }}
rules:
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  verbs: [create, get, update]
- apiGroups: ["", events.k8s.io]
  resources: [events]
  verbs: [create, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: {{ $name }}-election
  namespace: {{ quote .Release.Namespace }}
  labels:
    {{- include "nestsolve.labels" (list . "operator") | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: {{ $name }}-election
subjects:
- kind: ServiceAccount
  name: {{ $name }}
  namespace: {{ quote .Release.Namespace }}

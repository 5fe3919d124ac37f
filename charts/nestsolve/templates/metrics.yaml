{{- $name := printf "%s-metrics" (include "nestsolve.name" .) -}}
{{- $monitor := .Values.metrics.serviceMonitor -}}
{{- if .Values.metrics.enabled }}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  namespace: {{ quote .Release.Namespace }}
  labels:
    {{- include "nestsolve.labels" (list . "operator") | nindent 4 }}
spec:
  selector:
    {{- include "nestsolve.selector" (list . "operator") | nindent 4 }}
  ports:
  - name: metrics
    port: 8080
    targetPort: metrics
{{- else if $monitor.enabled }}
{{- fail "metrics.serviceMonitor.enabled needs metrics.enabled" }}
{{- end }}
{{- if $monitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ $name }}
  namespace: {{ quote .Release.Namespace }}
  labels:
    {{- $labels := include "nestsolve.labels" (list . "operator") | fromYaml }}
    {{- merge $labels ($monitor.labels | default dict) | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels:
      {{- include "nestsolve.selector" (list . "operator") | nindent 6 }}
  endpoints:
  - port: metrics
    interval: {{ $monitor.interval }}
    # The namespace label of a metric is its Campaign's, not the operator's.
    honorLabels: true
{{- end }}

{{- $name := printf "%s-operator" (include "nestsolve.name" .) -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
  namespace: {{ quote .Release.Namespace }}
  labels:
    {{- include "nestsolve.labels" (list . "operator") | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels:
      {{- include "nestsolve.selector" (list . "operator") | nindent 6 }}
  template:
    metadata:
      labels:
        {{- $selector := include "nestsolve.selector" (list . "operator") | fromYaml }}
        {{- merge $selector (.Values.podLabels | default dict) | toYaml | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations:
        {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ $name }}
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      {{- range $field := list "imagePullSecrets" "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
      {{- with get $.Values $field }}
      {{- dict $field . | toYaml | nindent 6 }}
      {{- end }}
      {{- end }}
      containers:
      - name: operator
        image: {{ include "nestsolve.image" . | quote }}
        imagePullPolicy: {{ .Values.image.pullPolicy }}
        args:
        - operator
        - --image=$(SOLVER_IMAGE)
        - --image-pull-policy={{ .Values.image.pullPolicy }}
        {{- range .Values.imagePullSecrets }}
        - --image-pull-secret={{ .name }}
        {{- end }}
        {{- with .Values.watchNamespace }}
        - --namespace={{ . }}
        {{- end }}
        {{- with include "nestsolve.defaultStorage" . }}
        - {{ printf "--default-storage=%s" . | replace "$" "$$" | quote }}
        {{- end }}
        {{- $proxy := .Values.proxy | default dict }}
        {{- with $proxy.httpProxy }}
        - {{ printf "--pod-http-proxy=%s" . | replace "$" "$$" | quote }}
        {{- end }}
        {{- with $proxy.httpsProxy }}
        - {{ printf "--pod-https-proxy=%s" . | replace "$" "$$" | quote }}
        {{- end }}
        {{- if or $proxy.httpProxy $proxy.httpsProxy }}
        {{- /* No proxy outside the cluster can reach a Service, such as the trial MinIO. */}}
        - {{ list "--pod-no-proxy=.svc,.cluster.local" $proxy.noProxy | compact | join "," | replace "$" "$$" | quote }}
        {{- end }}
        {{- $solvers := .Values.outsideSolvers | default dict }}
        {{- range $solvers.allowedImages }}
        - {{ printf "--allow-solver-image=%s" . | quote }}
        {{- end }}
        {{- /* OpenShift assigns a pod's user and refuses others. */}}
        {{- if and $solvers.allowedImages (not (.Capabilities.APIVersions.Has "security.openshift.io/v1")) }}
        - --solver-user={{ dig "runAsUser" 65534 $solvers | int64 }}
        {{- end }}
        - --leader-elect
        - --leader-election-id={{ $name }}
        - --metrics-bind-address={{ ternary ":8080" "0" (eq .Values.metrics.enabled true) }}
        - --health-probe-bind-address=:8081
        - --log-level={{ .Values.logLevel }}
        env:
        - name: SOLVER_IMAGE
          value: {{ include "nestsolve.image" . | quote }}
        - name: GOMEMLIMIT
          valueFrom:
            resourceFieldRef:
              resource: limits.memory
        ports:
        - name: probes
          containerPort: 8081
        {{- if .Values.metrics.enabled }}
        - name: metrics
          containerPort: 8080
        {{- end }}
        # The time-outs are long because the node's other cores are busy with solves.
        livenessProbe:
          httpGet: {path: /healthz, port: probes}
          periodSeconds: 20
          timeoutSeconds: 10
          failureThreshold: 6
        readinessProbe:
          httpGet: {path: /readyz, port: probes}
          periodSeconds: 3
          timeoutSeconds: 10
        {{- with .Values.resources }}
        resources:
          {{- toYaml . | nindent 10 }}
        {{- end }}
        securityContext:
          {{- include "nestsolve.containerSecurity" . | nindent 10 }}
        terminationMessagePolicy: FallbackToLogsOnError

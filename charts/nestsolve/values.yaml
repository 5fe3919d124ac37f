# The image of both the operator and the solver pods. `make image` builds it.
image:
  repository: nestsolve
  # Empty means the chart's appVersion.
  tag: ""
  # A digest, sha256:..., overrides the tag.
  digest: ""
  pullPolicy: IfNotPresent

# Secrets to pull the image with, as [{name: registry}]. Solver pods look for Secrets of
# the same names in their own namespace.
imagePullSecrets: []

# Where results go when a manifest has no storage of its own. It takes the fields of a
# Campaign's spec.storage. The Secret and the ConfigMap that it names are looked for in
# each Campaign's own namespace.
#   endpoint: https://minio.example.org
#   bucket: solves
#   secretRef: {name: nestsolve-storage}
defaultStorage: {}

# The proxy through which pods reach storage and download instances, as http://HOST:PORT.
# The operator itself uses none.
proxy:
  # For http:// addresses.
  httpProxy: ""
  # For https:// addresses.
  httpsProxy: ""
  # Hosts, domains and networks to reach directly, separated by commas. The cluster's own
  # .svc and .cluster.local always are.
  noProxy: ""

# Programs that users bring in images of their own. None runs unless its image is listed here.
outsideSolvers:
  # Names as manifests write them. An entry may end in /*, :* or @*, and "*" allows every image.
  #   - registry.example.org/or-lab/*
  #   - registry.example.org/cplex:22.1
  allowedImages: []
  # Their user and group id, since most images would run as root. 0 keeps an image's own
  # user, which must then be a number and not root. OpenShift always assigns the user.
  runAsUser: 65534

# Serve this namespace alone, with Roles in place of ClusterRoles. Empty means all.
watchNamespace: ""

crds:
  # Install and upgrade the CRDs. They stay when the release is uninstalled. Turn this off
  # where another release or an administrator manages them.
  install: true

rbac:
  # Let those who have Kubernetes' own edit or admin role run Campaigns, and those who have
  # view see them. It has no effect with watchNamespace.
  aggregate: true

metrics:
  # Serve Prometheus metrics on port 8080, behind a Service.
  enabled: true
  serviceMonitor:
    # Needs the CRDs of the Prometheus Operator.
    enabled: false
    interval: 30s
    labels: {}

# The operator's own pods. One replica leads, and the others stand by.
replicas: 1
logLevel: info
resources:
  # Solver pods use all the CPU that they request, so on a full node the operator gets only its own request.
  requests: {cpu: 250m, memory: 128Mi}
  limits: {memory: 1Gi}
podLabels: {}
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
priorityClassName: ""

# One MinIO server for trying nestsolve out, without TLS or backups. It becomes the default
# storage of Campaigns in the release's namespace, or in watchNamespace.
minio:
  enabled: false
  # MinIO's makers publish no image any more; this is a community build. Any image with
  # sh, mkdir and minio on its PATH works.
  image: docker.io/pgsty/minio:RELEASE.2026-06-18T00-00-00Z
  # Empty means that one is generated at random, and that helm upgrade keeps it. Set it for
  # helm template and Argo CD, which cannot see the cluster and would generate a new one each time.
  password: ""
  resources:
    requests: {cpu: 50m, memory: 256Mi}
    limits: {memory: 2Gi}
  persistence:
    # Without a volume the results are lost when the MinIO pod is deleted.
    enabled: true
    size: 10Gi
    # Empty means the cluster's default class.
    storageClassName: ""

apiVersion: v1
kind: Namespace
metadata:
  name: nestsolve-system
  labels:
    pod-security.kubernetes.io/enforce: restricted

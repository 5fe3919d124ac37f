apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
- nestsolve.dev_campaigns.yaml
- nestsolve.dev_nestedsolves.yaml

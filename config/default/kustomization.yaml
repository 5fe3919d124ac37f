# What the Helm chart installs with its default values. docs/install.md shows an overlay
# that sets the image and the default storage.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
- ../crd
- namespace.yaml
- operator.yaml
configurations:
- solver-image.yaml

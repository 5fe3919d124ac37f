# Makes an overlay's `images` reach the solver pods too, whose image the operator is given
# in an environment variable.
images:
- kind: Deployment
  path: spec/template/spec/containers[]/env[]/value

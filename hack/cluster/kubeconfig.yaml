apiVersion: v1
kind: Config
current-context: node
contexts:
- name: node
  context: {cluster: node, user: admin}
clusters:
- name: node
  cluster: {server: "https://10.88.0.1", certificate-authority: cert.pem}
users:
- name: admin
  user: {client-certificate: cert.pem, client-key: key.pem}

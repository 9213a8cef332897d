# The portal beside a gateway that has a Secret and a role of its own. The settings come with --set-file.
secretName: extauthz
envFrom: [{secretRef: {name: extauthz-env}}]
imagePullSecrets: [{name: pull}]
serviceAccount:
  annotations: {eks.amazonaws.com/role-arn: "arn:aws:iam::123456789012:role/extauthz"}
portal:
  enabled: true
  replicas: 2
  secretName: portal
  env:
    - {name: PORTAL_CLIENT_SECRET, value: dummy}
    - {name: PORTAL_SESSION_KEY, value: 0123456789abcdefghijklmnopqrstuv}
  serviceAccount:
    annotations: {eks.amazonaws.com/role-arn: "arn:aws:iam::123456789012:role/portal"}
  from: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: ingress}}}]

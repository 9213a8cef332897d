apiVersion: apps/v1
kind: Deployment
metadata:
  name: extauthz
spec:
  template:
    spec:
      containers:
        - name: extauthz
          env:
            - {name: EXTAUTHZ_LISTEN, value: "0.0.0.0:9191"}
          ports:
            - {name: grpc, containerPort: 9191}
          lifecycle:
            # Checks still arrive until the gateway has heard that this pod is leaving.
            preStop:
              sleep: {seconds: 10}

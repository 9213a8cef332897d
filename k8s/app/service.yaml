apiVersion: v1
kind: Service
metadata:
  name: books
spec:
  selector: {app: books}
  ports:
    - {name: http, port: 80, targetPort: http}

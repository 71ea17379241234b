version: v2
modules:
  - path: proto
lint:
  use:
    - STANDARD
    - COMMENT_SERVICE
    - COMMENT_RPC
    - COMMENT_FIELD
  # Envoy chose these names.
  ignore:
    - proto/envoy
  # Search and Merge each have a twin that is safe to repeat, with the same messages.
  ignore_only:
    RPC_REQUEST_RESPONSE_UNIQUE: [proto/recon/subdomains/v1/subdomains.proto]
    RPC_REQUEST_STANDARD_NAME: [proto/recon/subdomains/v1/subdomains.proto]
    RPC_RESPONSE_STANDARD_NAME: [proto/recon/subdomains/v1/subdomains.proto]
breaking:
  use:
    - FILE
  # Release 0.1.0 declared no levels. A level changes nothing on the wire or in generated code.
  except:
    - RPC_SAME_IDEMPOTENCY_LEVEL

# `make up` writes the secrets to .env and starts all of this. See docs/tasks/containers.md.
name: gateplan

x-service: &service
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 20m, max-file: "5"}

x-checking: &checking
  interval: 10s
  timeout: 8s
  retries: 3
  start_period: 60s

x-role: &role
  <<: *service
  image: gateplan:local
  pull_policy: never # The api service builds it.
  init: true
  read_only: true
  tmpfs: [/tmp]
  stop_grace_period: 1m
  depends_on:
    redis: {condition: service_healthy}
  healthcheck:
    <<: *checking
    test: [CMD, gateplan-health]

# A name without a value is handed on from .env, if it is set there.
x-settings: &settings
  GATEPLAN_REDIS_URL: redis://:${REDIS_PASSWORD:?run make up to create the secrets}@redis:6379/0
  GATEPLAN_LEASE_SECONDS:
  GATEPLAN_LOG_FORMAT:
  GATEPLAN_LOG_LEVEL:
  GATEPLAN_MAX_QUEUED:
  GATEPLAN_RETENTION_HOURS:

services:
  api:
    <<: *role
    build:
      context: .
      dockerfile: docker/Dockerfile
    command: [api]
    environment:
      <<: *settings
      GATEPLAN_API_KEYS: ${GATEPLAN_API_KEYS:?run make up to create the secrets}
      GATEPLAN_API_PROCESSES:
      GATEPLAN_MAX_WAITERS:
      GATEPLAN_MAX_FOLLOWERS:
      GATEPLAN_NAMED_KEYS: prometheus:viewer:*:${PROMETHEUS_KEY:?run make up to create the secrets},${GATEPLAN_NAMED_KEYS:-}
      GATEPLAN_WEBHOOK_HOSTS:
      GATEPLAN_WEBHOOK_RETRY_SECONDS:
      GATEPLAN_WEBHOOK_SECRET:
    ports: ["${API_ADDRESS:-127.0.0.1:8000}:8000"]
    networks: [default, store]

  worker:
    <<: *role
    command: [worker]
    environment:
      <<: *settings
      GATEPLAN_HEALTH_FILE: /tmp/alive
      GATEPLAN_CONCURRENCY:
      GATEPLAN_DRAIN_SECONDS:
      GATEPLAN_HISTORY_MEGABYTES:
      GATEPLAN_LIVE_SLOTS:
      GATEPLAN_MAX_AIRPORT_LABELS:
      GATEPLAN_SOLVER_THREADS:
    deploy:
      replicas: ${WORKERS:-1}
    networks: [store]

  scheduler:
    <<: *role
    command: [scheduler]
    environment:
      <<: *settings
      GATEPLAN_HEALTH_FILE: /tmp/alive
      GATEPLAN_NIGHTLY_CONFIG:
    # The passwords of the airport's databases, which no other role gets.
    env_file:
      - {path: nightly/.env, required: false}
    volumes: ["./nightly:/nightly"]
    networks: [default, store]

  redis:
    <<: *service
    image: valkey/valkey:9.1.2-alpine
    user: valkey
    # Every write is on disk before it is answered, so a job is safe by the time of its 202.
    command: >-
      valkey-server --dir /data --appendonly yes --appendfsync always --save ""
      --maxmemory-policy noeviction --requirepass "${REDIS_PASSWORD:?run make up to create the secrets}"
    environment:
      VALKEYCLI_AUTH: ${REDIS_PASSWORD:?run make up to create the secrets}
    read_only: true
    volumes: ["redis:/data"]
    networks: [store]
    healthcheck:
      <<: *checking
      # valkey-cli exits with 0 also on an error, such as the one while the data are loading.
      test: [CMD-SHELL, "valkey-cli ping | grep -qx PONG"]

  prometheus:
    <<: *service
    image: prom/prometheus:v3.13.3
    # Prometheus reads a key only from a file, and Compose cannot put a secret from .env into a read-only container.
    entrypoint: [sh, -c]
    command:
      - >-
        printenv PROMETHEUS_KEY > /tmp/gateplan-key &&
        exec prometheus --config.file=/etc/prometheus/prometheus.yml
        --storage.tsdb.path=/prometheus --storage.tsdb.retention.time=90d
    environment:
      PROMETHEUS_KEY: ${PROMETHEUS_KEY:?run make up to create the secrets}
    read_only: true
    tmpfs: [/tmp]
    volumes: ["./docker/prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    ports: ["${PROMETHEUS_ADDRESS:-127.0.0.1:9090}:9090"]
    healthcheck:
      <<: *checking
      test: [CMD, wget, -q, -Y, "off", -O, /dev/null, "http://127.0.0.1:9090/-/ready"]

  grafana:
    <<: *service
    image: grafana/grafana:13.1.3
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run make up to create the secrets}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/gateplan.json
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_PLUGINS_PREINSTALL_AUTO_UPDATE: "false"
    volumes:
      - ./docker/grafana/datasource.yml:/etc/grafana/provisioning/datasources/gateplan.yml:ro
      - ./docker/grafana/provider.yml:/etc/grafana/provisioning/dashboards/gateplan.yml:ro
      - ./docker/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    ports: ["${GRAFANA_ADDRESS:-127.0.0.1:3000}:3000"]
    depends_on:
      prometheus: {condition: service_healthy}
    healthcheck:
      <<: *checking
      test: [CMD, wget, -q, -Y, "off", -O, /dev/null, "http://127.0.0.1:3000/api/health"]

networks:
  default:
  store:
    internal: true

volumes:
  redis:
  prometheus:
  grafana:

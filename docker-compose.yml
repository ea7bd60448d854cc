# See "Containers" in docs/operations.md.
x-coalrank: &coalrank
  build: .
  init: true
  environment:
    COALRANK_DATABASE_URL: postgresql://coalrank@postgres/coalrank
    # Apart from the URL, in which signs such as @ would need escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:-coalrank}
    COALRANK_BROKER_URL: redis://redis:6379/0
    COALRANK_HOST: 0.0.0.0
    COALRANK_PORT: "8000"
    COALRANK_WORKERS: "2"
    COALRANK_AUTH: keys

x-after-migration: &after-migration
  restart: unless-stopped
  stop_grace_period: 15s
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: coalrank
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-coalrank}
    volumes:
      - jobs:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, coalrank]
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

  migrate:
    <<: *coalrank
    command: [coalrank, migrate]
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: [*coalrank, *after-migration]
    command: [coalrank, api]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import os, urllib.request as r; r.urlopen('http://127.0.0.1:%s/health/ready' % os.environ['COALRANK_PORT'])
      interval: 5s
      start_period: 60s

  worker:
    <<: [*coalrank, *after-migration]
    command: [coalrank, worker]

volumes:
  jobs:

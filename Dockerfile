FROM python:3.11-slim

WORKDIR /source
COPY . .
RUN pip install --no-cache-dir -c constraints.txt . \
    && useradd --create-home --uid 10001 coalrank

USER coalrank
WORKDIR /home/coalrank
# Compiles the kernels into this user's cache, so that a new worker is warm in seconds.
RUN python -P -c "from worker.warm_up import warm_up; warm_up()"

# Where `serve` keeps its SQLite database.
ENV COALRANK_DATA_DIR=/home/coalrank/.local/share/coalrank
RUN mkdir -p "$COALRANK_DATA_DIR"
VOLUME /home/coalrank/.local/share/coalrank

ENV COALRANK_HOST=0.0.0.0
EXPOSE 8000
CMD ["coalrank", "serve"]

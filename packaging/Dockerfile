# From the repository's root: docker build -f packaging/Dockerfile -t pocketbooru .

FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo install --locked --path . --root /image && mkdir -m 700 /image/data

FROM scratch
COPY --from=build /image/bin/pocketbooru /pocketbooru
COPY --from=build --chown=1000:1000 /image/data /data
ENV POCKETBOORU_DATA=/data POCKETBOORU_LISTEN=0.0.0.0:8642
USER 1000:1000
VOLUME /data
EXPOSE 8642
ENTRYPOINT ["/pocketbooru"]

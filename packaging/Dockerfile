# From the repository's root: docker build -f packaging/Dockerfile -t pocketbooru .
# With `--build-context archives=FOLDER`, it takes release archives from there and compiles nothing.

FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN packaging/release.sh /archives

FROM scratch AS archives
COPY --from=build /archives /

# This runs on the builder's own processor, so an image for another one needs no emulator.
FROM --platform=$BUILDPLATFORM busybox:1.37 AS unpack
ARG TARGETARCH
COPY --from=archives / /archives
WORKDIR /image
RUN processor=$(echo "$TARGETARCH" | sed 's/amd64/x86_64/; s/arm64/aarch64/') \
    && tar -xzf /archives/*-"$processor"-linux.tar.gz --strip-components=1 \
    && mkdir -m 700 data

FROM scratch
COPY --from=unpack /image/pocketbooru /image/LICENSE /image/THIRD-PARTY-NOTICES.txt /
COPY --from=unpack --chown=1000:1000 /image/data /data
ENV POCKETBOORU_DATA=/data POCKETBOORU_LISTEN=0.0.0.0:8642
USER 1000:1000
VOLUME /data
EXPOSE 8642
ENTRYPOINT ["/pocketbooru"]

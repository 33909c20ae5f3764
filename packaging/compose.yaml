# docker compose -f packaging/compose.yaml up -d
# The log then has the link that makes the first administrator.

services:
  pocketbooru:
    build:
      context: ..
      dockerfile: packaging/Dockerfile
    image: pocketbooru
    container_name: pocketbooru
    restart: unless-stopped
    # Any ids will do, if they own what is mounted at /data. The named volume belongs to these.
    user: "1000:1000"
    ports:
      - "8642:8642"
    volumes:
      - library:/data
      # A folder to index in place: docker compose exec pocketbooru /pocketbooru import --in-place /photos
      # - /srv/photos:/photos:ro
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s

volumes:
  library:
    name: pocketbooru_library

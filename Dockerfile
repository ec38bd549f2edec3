FROM golang:1.26.8-alpine AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /out/ ./cmd/...

# One image serves both commands. It holds no Postgres, so give it RUINWATCH_NATS and
# RUINWATCH_POSTGRES. Alpine brings the root certificates, and wget for health checks.
FROM alpine:3.22.1
COPY --from=build /out/ /usr/local/bin/
USER 65532:65532
EXPOSE 8080
CMD ["monitor", "serve"]

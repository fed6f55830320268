module github.com/qproof/qproof/cmd/examples/brokers

go 1.26.0

require (
	github.com/nats-io/nats.go v1.56.0
	github.com/qproof/qproof v0.0.0
	github.com/redis/go-redis/v9 v9.24.1
	golang.org/x/sync v0.25.0
)

require (
	github.com/cespare/xxhash/v2 v2.3.0 // indirect
	github.com/klauspost/compress v1.21.0 // indirect
	github.com/nats-io/nkeys v0.4.16 // indirect
	github.com/nats-io/nuid v1.0.1 // indirect
	go.uber.org/atomic v1.12.0 // indirect
	golang.org/x/crypto v0.57.0 // indirect
	golang.org/x/sys v0.50.0 // indirect
)

replace github.com/qproof/qproof => ../../..

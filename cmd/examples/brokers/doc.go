// Brokers tests real brokers with qproof, and is meant to be copied. It starts redis-server and
// nats-server on loopback, records a workload while it injects faults, and prints the reports.
//
//	brokers [-out FOLDER] [SCENARIO...]
//
// Start at redis.go or nats.go, where each call of a client library is recorded. workload.go drives
// the clients, server.go starts and kills a server, and scenario.go lists the runs and judges them.
// docs/brokers.md walks through it all.
package main

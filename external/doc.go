// Package external verifies queues that others have published, unmodified and by
// import path. It is a module of its own so that qproof does not depend on them.
package external

// Package external verifies queues that others have published, unmodified and by
// import path, and tests the HTML pages in a browser. It is a module of its own so
// that qproof depends on neither those queues nor the browser's driver.
package external

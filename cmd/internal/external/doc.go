// Package external verifies queues that others have published, unmodified and by
// import path, tests the HTML pages in a browser, and follows the manual to use
// qproof as a library. It is a module of its own so that qproof depends on neither
// those queues nor the browser's driver.
package external

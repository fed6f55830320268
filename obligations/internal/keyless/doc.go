// Package keyless shares out the crashed dequeues that name no queue, in a history of
// several queues. Each took at most one value in all, so the queues cannot be judged apart
// until each such dequeue has gone to one of them.
//
// Only its call time tells one from another, so the code speaks of calls. They are handed
// out greedily, earliest first; if that fails, counting or a search settles it. Start at
// [Assign].
package keyless

// Package prefix is the part of the trusted core that refutes histories whose values repeat.
// It tries every way to begin the queue order, and shows that none can be finished.
//
// # The problem
//
// A linearization puts the values that come out in an order, as pairs of an enqueue and the
// dequeue that takes it. Take any prefix of that order, and call the operations in it used. Let
//
//	D = the first return among the unused dequeues that took a value, and
//	E = the lesser of D and the first return among the unused enqueues.
//
// The next dequeue must be called by D, and the next enqueue by E: call those available. An empty
// dequeue has a moment t, and a prefix that has passed through the queue by then: its cut. Every
// dequeue of that prefix is called by t, and t is no later than its E.
//
// A prefix serves an empty dequeue as soon as it could be its cut. Until then, no dequeue that is
// called after the empty one returns can be used, so that return caps D. A prefix is through if it
// has used every dequeue that took a value, and served every empty one. If no prefix gets through,
// the history is not linearizable.
//
// # Few moves are enough
//
// Suppose that some sequence of pairs gets a prefix through. Let d and e be the unused dequeue
// and enqueue that return first. Until one of them is used D and E stay as they are, so no cut
// is passed, and the first pair that has either can be moved to the front. Its other half can then
// be exchanged with the available copy of that value which returns first. That one is no loss,
// since the copy left in its place is available from now on, and holds nothing back for longer.
// So one of these begins a sequence that gets through:
//
//  1. d, with the available enqueue of its value that returns first;
//  2. e, with the available dequeue of its value that returns first.
//
// A pending operation returns last of all, and the one that was called first is as good as any.
//
// One exchange can do harm: it may bring a dequeue with a late call ahead of a cut. No cut can come
// before the calls of the used dequeues and of the first unserved empty one, so a dequeue called by
// then is harmless. Where the partner in move 2 is not, the best of those called sooner is tried too.
//
// A move is the only one needed if its dequeue is harmless, and the partner returns first among all
// unused copies of its value, available or not. For let it pair a with b, where a sequence that gets
// through has the pairs (a, b') and (a', b). Put (a, b) at the front, and (a', b') in place of the
// later of those two. One of a' and b' is then delayed, but only while the one that it replaces
// was unused, and that returns no later.
//
// # Merging
//
// Prefixes that use the same completed operations differ only in the pending ones that they have
// spent, and in the empty dequeues that they have served. [Order.Exhaust] keeps one for them all,
// with the best of each count. That can only let more get through, so running out of prefixes
// still refutes the history, but getting through no longer shows that it is linearizable.
//
// order.go has the moves, exhaust.go the loop, and set.go the sets of used operations. The package
// is exported for qproof's own use, and its form may change in any release.
package prefix

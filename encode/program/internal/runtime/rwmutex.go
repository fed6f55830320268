package runtime

import "sync"

// SyncRWMutexRLocker is the method RLocker of sync.RWMutex. Mutexes themselves are part of the IR.
func SyncRWMutexRLocker(m *sync.RWMutex) sync.Locker { return readSide{m} }

type readSide struct{ m *sync.RWMutex }

func (r readSide) Lock()   { r.m.RLock() }
func (r readSide) Unlock() { r.m.RUnlock() }

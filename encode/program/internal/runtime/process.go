package runtime

// anyCount is an unknown number that is not negative.
func anyCount() int { return int(uint32(unknown()) >> 1) }

// RuntimeNumCPU is runtime.NumCPU. A verdict must hold on every machine.
func RuntimeNumCPU() int { return anyCount() }

// RuntimeGOMAXPROCS is runtime.GOMAXPROCS. The setting rules out no schedule.
func RuntimeGOMAXPROCS(int) int { return anyCount() }

// RuntimeNumGoroutine is runtime.NumGoroutine. Clients may have any number.
func RuntimeNumGoroutine() int { return anyCount() }

// OsExit is os.Exit. An operation that ends the program is at fault, whatever the code.
func OsExit(int) { fatal("os.Exit") }

package runtime

// RuntimeNumCPU is runtime.NumCPU. A verdict must hold on every machine.
func RuntimeNumCPU() int { return int(unknown()) }

// RuntimeGOMAXPROCS is runtime.GOMAXPROCS. The setting rules out no schedule.
func RuntimeGOMAXPROCS(int) int { return int(unknown()) }

// RuntimeNumGoroutine is runtime.NumGoroutine. Clients may have any number.
func RuntimeNumGoroutine() int { return int(unknown()) }

// OsExit is os.Exit. An operation that ends the program is at fault, whatever the code.
func OsExit(int) { fatal("os.Exit") }

package runtime

// ProcessNumCPU is runtime.NumCPU. A verdict must hold on every machine.
func ProcessNumCPU() int { return anyCount() }

// ProcessGOMAXPROCS is runtime.GOMAXPROCS. The setting rules out no schedule.
func ProcessGOMAXPROCS(int) int { return anyCount() }

// ProcessNumGoroutine is runtime.NumGoroutine. Clients may have any number.
func ProcessNumGoroutine() int { return anyCount() }

// OsExit is os.Exit. An operation that ends the program is at fault, whatever the code.
func OsExit(int) { fatal("os.Exit") }

package proctree

import (
	"os/exec"
	"syscall"
	"unsafe"
)

// A group is a job object that holds a command and all it starts. Windows kills
// the job when its last handle closes, and so however this process ends.
type group struct{ job uintptr }

var (
	kernel32           = syscall.NewLazyDLL("kernel32.dll")
	createJob          = kernel32.NewProc("CreateJobObjectW")
	setJobInformation  = kernel32.NewProc("SetInformationJobObject")
	assignProcessToJob = kernel32.NewProc("AssignProcessToJobObject")
	terminateJob       = kernel32.NewProc("TerminateJobObject")
)

const (
	extendedLimitInformation = 9
	killOnJobClose           = 0x2000
	processSetQuota          = 0x0100
)

// jobLimits is JOBOBJECT_EXTENDED_LIMIT_INFORMATION: 144 bytes on 64-bit
// systems and 112 on 32-bit ones.
type jobLimits struct {
	_     [2]int64
	flags uint32
	_     [60 + 8*unsafe.Sizeof(uintptr(0))]byte
}

func (g *group) start(cmd *exec.Cmd) error {
	job, _, err := createJob.Call(0, 0)
	if job == 0 {
		return err
	}
	g.job = job
	limits := jobLimits{flags: killOnJobClose}
	ok, _, err := setJobInformation.Call(job, extendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), unsafe.Sizeof(limits))
	if ok == 0 {
		return err
	}
	cmd.SysProcAttr = dyingWithParent()
	cmd.SysProcAttr.CreationFlags = syscall.CREATE_NEW_PROCESS_GROUP // out of reach of Ctrl-C
	if err := cmd.Start(); err != nil {
		return err
	}
	g.adopt(cmd.Process.Pid)
	return nil
}

// adopt may fail, as when the process has already exited. It is then still
// killed directly.
func (g *group) adopt(pid int) {
	handle, err := syscall.OpenProcess(processSetQuota|syscall.PROCESS_TERMINATE, false, uint32(pid))
	if err != nil {
		return
	}
	_, _, _ = assignProcessToJob.Call(g.job, uintptr(handle))
	_ = syscall.CloseHandle(handle)
}

func (g *group) kill() { _, _, _ = terminateJob.Call(g.job, 1) }

func (g *group) release() {
	if g.job != 0 {
		_ = syscall.CloseHandle(syscall.Handle(g.job))
	}
}

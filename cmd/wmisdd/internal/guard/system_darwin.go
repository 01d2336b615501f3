package guard

import "golang.org/x/sys/unix"

func systemMemory() Size {
	bytes, _ := unix.SysctlUint64("hw.memsize") // 0 stands for unknown
	return Size(bytes)
}

func addressRoom() Size { return unlimited }

package guard

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func systemMemory() Size {
	var kilobytes uint64 // stays 0, for unknown, if the call fails
	installed := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetPhysicallyInstalledSystemMemory")
	_, _, _ = installed.Call(uintptr(unsafe.Pointer(&kilobytes)))
	return Size(kilobytes) << 10
}

func addressRoom() Size { return unlimited }

//go:build !linux && !darwin && !windows

package guard

func systemMemory() Size { return 0 }

func addressRoom() Size { return unlimited }

package guard

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

// systemMemory returns the machine's memory or the control group's limit,
// whichever is less.
func systemMemory() Size {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return 0
	}
	return min(Size(info.Totalram)*Size(info.Unit), groupLimit(os.DirFS("/")))
}

// groupLimit returns the least memory limit of the process's control groups and
// their ancestors, in version 1 or 2 of the hierarchy. Slurm sets it on an ancestor.
func groupLimit(root fs.FS) Size {
	limit := unlimited
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // no file, no limit
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !strings.Contains(fields[1], "memory") {
			continue
		}
		file := "memory.max"
		if fields[1] != "" {
			file = "memory.limit_in_bytes"
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			if n, ok := firstNumber(root, path.Join("sys/fs/cgroup", fields[1], group, file)); ok {
				limit = min(limit, n)
			}
			if group == "/" {
				break
			}
		}
	}
	return limit
}

// addressRoom returns how much more the process may map under ulimit -v and -d.
func addressRoom() Size {
	room := unlimited
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) == nil && limit.Cur < uint64(unlimited) {
		pages, _ := firstNumber(os.DirFS("/"), "proc/self/statm")
		room = max(Size(limit.Cur)-pages*Size(os.Getpagesize()), 3*smallest)
	}
	if syscall.Getrlimit(syscall.RLIMIT_DATA, &limit) == nil && limit.Cur < uint64(room) {
		room = Size(limit.Cur)
	}
	return room
}

func firstNumber(root fs.FS, name string) (Size, bool) {
	text, err := fs.ReadFile(root, name)
	if err != nil {
		return 0, false
	}
	word, _, _ := strings.Cut(strings.TrimSpace(string(text)), " ")
	n, err := strconv.ParseInt(word, 10, 64)
	return Size(n), err == nil
}

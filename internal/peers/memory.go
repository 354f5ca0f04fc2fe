package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// jobVariable makes this program do one job, so that its memory can be measured.
const jobVariable = "PEERS_JOB"

var measuredJobs = map[string]func(name string){
	"activity": func(name string) { dialect{}.readOurs(name) },
	"network":  func(name string) { dialect{network: true}.readOurs(name) },
	"stream":   func(name string) { streamOurs(name) },
}

// runMeasuredJob prints the job's milliseconds, and by how many megabytes it
// raised the peak of resident memory. This program starts with much of that,
// since it links DuckDB.
func runMeasuredJob(job, name string) {
	before, start := peakMegabytes(), time.Now()
	measuredJobs[job](name)
	fmt.Println(time.Since(start).Seconds()*1000, peakMegabytes()-before)
}

func peakMegabytes() float64 {
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		log.Fatal("memory is measured only on Linux")
	}
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	must(fmt.Sscan(line, &kibibytes))
	return kibibytes * 1024 / 1e6
}

func measure(job, name string) (ms, megabytes float64) {
	var times, peaks []float64
	for range *rounds {
		child := exec.Command(must(os.Executable()), name)
		child.Env, child.Stderr = append(os.Environ(), jobVariable+"="+job), os.Stderr
		must(fmt.Sscan(string(must(child.Output())), &ms, &megabytes))
		times, peaks = append(times, ms), append(peaks, megabytes)
	}
	return median(times), median(peaks)
}

func measureMemory() {
	fmt.Println("| job | rows | ns a row | peak MB | bytes a row |\n|---|--:|--:|--:|--:|")
	for _, n := range []int{*rows, 10 * *rows} {
		name := dialects[0].generate(n)
		for _, job := range []string{"activity", "stream"} {
			ms, megabytes := measure(job, name)
			fmt.Printf("| %s | %d | %.1f | %.1f | %.2f |\n",
				job, n, ms*1e6/float64(n), megabytes, megabytes*1e6/float64(n))
		}
	}
	for _, gid := range []string{"1", "4294967295"} {
		name := filepath.Join(folder, "table.csv")
		check(os.WriteFile(name, []byte(gid+",1.5,2.5,3.5\n"), 0o666))
		_, megabytes := measure("network", name)
		fmt.Printf("| network of the GID %s | 1 | | %.1f | |\n", gid, megabytes)
	}
}

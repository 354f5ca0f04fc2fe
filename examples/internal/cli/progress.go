package cli

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A Progress is a bar on standard error. It appears only on a terminal, and only
// once the work has taken a noticeable time. It is safe for concurrent use.
type Progress struct {
	title       string
	countsBytes bool
	start       time.Time

	mu  sync.Mutex
	bar *progressbar.ProgressBar
}

// NewProgress returns a bar that is not yet drawn.
func NewProgress(title string, countsBytes bool) *Progress {
	return &Progress{title: Safe(title), countsBytes: countsBytes, start: time.Now()}
}

// IsShown reports whether the bar can ever appear.
func (p *Progress) IsShown() bool { return term.IsTerminal(int(os.Stderr.Fd())) }

// Set shows that done of total are done.
func (p *Progress) Set(done, total int64) {
	p.mu.Lock()
	defer p.mu.Unlock()

	if p.bar == nil && time.Since(p.start) > 300*time.Millisecond && p.IsShown() {
		p.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetDescription(p.title),
			progressbar.OptionShowBytes(p.countsBytes),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish())
	}
	if p.bar != nil {
		_ = p.bar.Set64(done) // a bar that cannot be drawn harms nothing
	}
}

// Clear wipes the bar, so that a line can be printed. The next Set draws it again.
func (p *Progress) Clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// Finish removes the bar for good.
func (p *Progress) Finish() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}

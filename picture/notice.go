package picture

import "sync"

// Notice is something that a user should know about how an input is played.
type Notice struct {
	Input, Text string
	// Routine marks what is only as was asked for. Other notices report a guess or a flaw.
	Routine bool
}

// String returns the notice as an error would read.
func (n Notice) String() string {
	if n.Input == "" {
		return n.Text
	}
	return nameOf(n.Input) + ": " + n.Text
}

// notifier passes each notice on once, and one at a time.
type notifier struct {
	notify func(Notice)
	mutex  sync.Mutex
	given  map[string]bool
}

// rememberedNotices bounds the memory of a long playlist.
const rememberedNotices = 1000

// give passes over a notice whose key it has met.
func (n *notifier) give(notice Notice, key string) {
	if n == nil || n.notify == nil {
		return
	}
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if !n.given[key] {
		if n.given == nil || len(n.given) == rememberedNotices {
			n.given = map[string]bool{}
		}
		n.given[key] = true
		n.notify(notice)
	}
}

// notes gives the notices of one input. The zero notes gives none.
type notes struct {
	to    *notifier
	input string
}

func (n notes) warn(text string) { n.to.give(Notice{Input: n.input, Text: text}, n.input+text) }

// fit is given for the first input only: a thousand stills of one size need one notice.
func (n notes) fit(text string, routine bool) { n.to.give(Notice{n.input, text, routine}, text) }

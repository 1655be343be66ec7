package media

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// clockTime matches a time of day or a span, as a spreadsheet, a logger or pandas writes one, with a date or a count of days before it.
var clockTime = regexp.MustCompile(`^(?:(\d{4}-\d\d-\d\d)[ T]|(\d{1,4}) days?,? )?(?:(\d{1,5}):)?(\d\d?):(\d\d(?:[.,]\d+)?) ?(Z|[-+]\d\d:?\d\d)?$`)

// parseClock reads such a time. One with a single colon is minutes and seconds, unless it follows a date.
func parseClock(cell string) (t time.Time, ok bool) {
	parts := clockTime.FindStringSubmatch(cell)
	if parts == nil || parts[1] != "" && parts[3] == "" {
		return t, false
	}
	if parts[1] != "" {
		var err error
		zone := strings.ReplaceAll(parts[6], ":", "")
		if t, err = time.Parse(time.DateOnly+"Z0700", parts[1]+cmp.Or(zone, "Z")); err != nil {
			return t, false
		}
	}
	days, _ := strconv.Atoi(parts[2])
	span, err := time.ParseDuration("0" + parts[3] + "h" + parts[4] + "m" + strings.Replace(parts[5], ",", ".", 1) + "s")
	return t.Add(time.Duration(days)*24*time.Hour + span), err == nil
}

func isClock(cell string) bool { _, ok := parseClock(cell); return ok }

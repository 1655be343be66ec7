package table

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	timeHeading = regexp.MustCompile(`(?i)^(?:time[ _]?stamps?|date[ _]?time|(?:spike[ _.]?)?times?|` +
		`x_value|zeit|temps|tiempo|tempo|t\b|t_)(?:\s+in\s|[\s_.,/([]+)?([\pL ]*)[\s.)\]]*$`)
	unitAtEnd      = regexp.MustCompile(`[\s_/([](\pL+)[\s.)\]]*$`)
	unitInBrackets = regexp.MustCompile(`[([](s|sec|ms|us|µs|min)[)\]]$`)
	timeUnits      = map[string]time.Duration{
		"hrs": time.Hour, "hours": time.Hour, "min": time.Minute, "minutes": time.Minute,
		"s": time.Second, "sec": time.Second, "secs": time.Second, "second": time.Second, "seconds": time.Second,
		"ms": time.Millisecond, "msec": time.Millisecond, "millisec": time.Millisecond, "millis": time.Millisecond,
		"millisecond": time.Millisecond, "milliseconds": time.Millisecond,
		"us": time.Microsecond, "µs": time.Microsecond, "μs": time.Microsecond, "usec": time.Microsecond,
		"microsec": time.Microsecond, "microseconds": time.Microsecond,
		"ns": time.Nanosecond, "nanoseconds": time.Nanosecond,
	}
)

// timeUnit is the unit that a text names, or 0.
func timeUnit(text string) time.Duration {
	return timeUnits[strings.ToLower(strings.Trim(text, "()[] "))]
}

// ParseUnit reads a unit of time as a user gives it: by its name, or as a time such as "0.1ms".
func ParseUnit(text string) (time.Duration, error) {
	span, _ := time.ParseDuration(text)
	unit := cmp.Or(timeUnit(text), span)
	if unit <= 0 {
		return 0, errors.New("want s, ms, us, ns, min, or a time such as 0.1ms")
	}
	return unit, nil
}

// plain is a heading with single spaces, whatever kind they were.
func plain(heading string) string {
	return strings.Join(strings.Fields(strings.Trim(heading, "'")), " ")
}

// UnitIn is the unit of time that a heading is or ends with, or 0.
func UnitIn(heading string) time.Duration {
	heading = plain(heading)
	if parts := timeHeading.FindStringSubmatch(heading); parts != nil {
		return timeUnit(parts[1])
	}
	if parts := unitAtEnd.FindStringSubmatch(heading); parts != nil {
		return timeUnit(parts[1])
	}
	return timeUnit(heading)
}

// TimeColumns lists the headings that stand for time. They are sure if they say so in a word. A bare "t" or "MS"
// may be a temperature or the medial septum, and "lag (ms)" a signal: those are listed only if there is no such word.
func TimeColumns(headings []string) (columns []int, sure bool) {
	var unsure []int
	for k, heading := range headings {
		if heading == "" || heading[0] <= '9' && heading[0] != '\'' { // It is quick to pass over numbers.
			continue
		}
		heading = plain(heading)
		parts := timeHeading.FindStringSubmatch(heading)
		named := parts != nil && (parts[1] == "" || timeUnit(parts[1]) > 0)
		isUnit := timeUnit(heading) > 0 && timeUnit(heading) <= time.Second && heading != "s"
		inBrackets := unitInBrackets.MatchString(heading) && UnitIn(heading) > 0
		switch {
		case named && len(heading) > 2:
			columns = append(columns, k)
		case named, isUnit, inBrackets:
			unsure = append(unsure, k)
		}
	}
	if len(columns) > 0 {
		return columns, true
	}
	return unsure, false
}

// clockTime matches a time of day or a span, as a spreadsheet, a logger or pandas writes one,
// with a date or a count of days before it.
var clockTime = regexp.MustCompile(`^(?:(\d{4}[-/]\d\d[-/]\d\d|\d\d\.\d\d\.\d{4})[ T]|(\d{1,4}) days?,? )?` +
	`(?:(\d{1,5}):)?(\d\d?):(\d\d(?:[.,]\d+)?) ?(Z|[-+]\d\d:?\d\d)?$`)

// parseClock reads such a time. One with a single colon is minutes and seconds, unless it follows a date.
func parseClock(cell string) (t time.Time, ok bool) {
	if !strings.Contains(cell, ":") {
		return t, false
	}
	parts := clockTime.FindStringSubmatch(cell)
	if parts == nil || parts[1] != "" && parts[3] == "" {
		return t, false
	}
	if parts[1] != "" {
		var err error
		zone := strings.ReplaceAll(parts[6], ":", "")
		date, layout := strings.ReplaceAll(parts[1], "/", "-"), time.DateOnly
		if strings.Contains(date, ".") {
			layout = "02.01.2006"
		}
		t, err = time.Parse(layout+"Z0700", date+cmp.Or(zone, "Z"))
		if err != nil {
			return t, false
		}
	}
	days, _ := strconv.Atoi(parts[2])
	seconds := strings.Replace(parts[5], ",", ".", 1)
	span, err := time.ParseDuration("0" + parts[3] + "h" + parts[4] + "m" + seconds + "s")
	return t.Add(time.Duration(days)*24*time.Hour + span), err == nil
}

func isClock(cell string) bool {
	_, ok := parseClock(cell)
	return ok
}

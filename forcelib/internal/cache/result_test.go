package cache

import (
	"reflect"
	"testing"

	"example.org/spikeforce/forcelib"
)

func TestAStoredResultLacksOnlyItsExperiment(t *testing.T) {
	for field := range reflect.TypeFor[forcelib.Result]().Fields() {
		_, stored := reflect.TypeFor[Result]().FieldByName(field.Name)
		if stored == (field.Name == "Experiment") {
			t.Errorf("%s: stored is %v", field.Name, stored)
		}
	}
}

// Package forcelib trains recurrent networks of spiking neurons with the FORCE
// method of Nicola and Clopath (Nature Communications 8, 2208, 2017).
//
// A [Network] of randomly connected neurons fires chaotically. Its spikes are
// filtered into rates r, decoded into an output z = φᵀr, and z is fed back to
// the neurons. While the network trains, recursive least squares ([RLS]) keeps
// changing φ so that z stays close to a target; afterwards the network makes
// the target by itself.
//
// An [Experiment] describes such a run, and [Experiment.Run] does it. For more
// control, [Experiment.Start] and [Experiment.Trained] give a [Simulation] to
// advance phase by phase, clone, perturb, save and [Load]. A [Checkpoint] lets
// a long run survive a crash. Package signals has targets and inputs, media reads and
// writes files, analysis has scores, figure has plots, and nb joins them to notebooks.
//
// # Conventions
//
// Zero fields stand for the defaults of the neuron model. Each model keeps the
// paper's unit of time inside, so G, Q and RLS.InitialP are the paper's numbers.
//
// Whatever a method returns belongs to the caller, unless it says that memory is
// shared. Signals are only read, and only during the call that is given them.
//
// A seed fixes every bit of a run, however many cores it has. The environment
// variable FORCE_KERNEL (avx512, avx2, neon or portable) overrides the choice of
// vector instructions, which changes the speed and nothing else.
package forcelib

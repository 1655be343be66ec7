// The method of openblas.py in plain C, which the compiler vectorises. compiled.py defines the constants.
#include <math.h>
#include <stdint.h>

#define PI 3.14159265358979323846
#define KICK (1 / (RISE * DECAY))
#define GROUP 64

typedef void Symv(char *, int *, double *, double *, int *, double *, int *, double *, double *, int *);
typedef void Syr(char *, int *, double *, double *, int *, double *, int *);
typedef double Dot(int *, double *, int *, double *, int *);

// These are set from Python.
Symv *symv;
Syr *syr;
Dot *dot;
int64_t *first;
uint16_t *to;
double *weight, *inverse, *output;
_Alignas(64) double v[N], encoder[N];

static _Alignas(64) double u[N], s[N], h[N], r[N], hr[N], phi[N], q[N];
static double z, filtered, rising;  // the output, and its filter's two variables
static double left[EVERY + 1][2];   // what a spike has left in r and hr after each number of steps
static int64_t now, until_update = 1;

// half_cosine is cos(x/2), good to rounding error within ±π.
static inline double half_cosine(double x) {
  static const double series[] = {COSINE};
  double sum = series[0];
#pragma GCC unroll 10
  for (int k = 1; k < 10; k++) sum = sum * (x * x) + series[k];
  return sum;
}

// move steps every neuron and its current, and counts those that fire.
static int64_t move(void) {
  const double rise = exp(-DT / RISE), decay = exp(-DT / DECAY), time = now, feedback = z;
  int64_t fired = 0;
  for (int i = 0; i < N; i++) {
    double current = s[i] + encoder[i] * feedback + BIAS, x = v[i];
    s[i] = rise * s[i] + DT * h[i];
    h[i] *= decay;
    if (IZHIKEVICH) {
      v[i] = x + DT / C * (K * (x - VREST) * (x - VTHRESHOLD) - u[i] + current);
      u[i] += DT * A * (B * (x - VREST) - u[i]);
    } else if (LIF) {
      v[i] = x + (u[i] < time ? LEAK : 0) * (current - x);
    } else {
      double half = half_cosine(x);
      v[i] = x + 2 * DT + half * half * (2 * DT * PI * PI * current - 2 * DT);
    }
    fired += v[i] >= PEAK;
  }
  return fired;
}

// find is the first neuron from start that fires, looked for a vectorised group at a time.
static int find(int start) {
  for (; start + GROUP <= N; start += GROUP) {
    int64_t fired = 0;
    for (int i = 0; i < GROUP; i++) fired += v[start + i] >= PEAK;
    if (fired) break;
  }
  while (!(v[start] >= PEAK)) start++;
  return start;
}

// advance takes at most EVERY steps, and moves the rates once.
static void advance(int64_t steps) {
  const double rise = exp(-DT / RISE), decay = exp(-DT / DECAY);
  const double keep = pow(rise, steps), gain = left[steps][0] / KICK, fade = pow(decay, steps);
  for (int i = 0; i < N; i++) {
    r[i] = keep * r[i] + gain * hr[i];
    hr[i] *= fade;
  }
  while (steps-- > 0) {
    now++;
    int64_t fired = move();
    filtered = rise * filtered + DT * rising;
    rising *= decay;
    for (int j = -1; fired > 0; fired--) {
      j = find(j + 1);
      v[j] = IZHIKEVICH || LIF ? VRESET : -PI;
      u[j] = IZHIKEVICH ? u[j] + D : now + HELD;
      for (int64_t k = first[j]; k < first[j + 1]; k++) h[to[k]] += KICK * weight[k];
      r[j] += left[steps][0];
      hr[j] += left[steps][1];
      rising += KICK * phi[j];
    }
    z = filtered;
    if (now % SAMPLE == 0) output[now / SAMPLE - 1] = z;
  }
}

// update is a step of textbook RLS.
static void update(void) {
  int n = N, stride = 1;
  double one = 1, zero = 0;
  symv("U", &n, &one, inverse, &n, r, &stride, &zero, q, &stride);
  double scale = -1 / (1 + dot(&n, r, &stride, q, &stride));
  double error = z - sin(2 * PI * 5 * now * SECONDS_PER_STEP);
  for (int i = 0; i < N; i++) phi[i] += scale * error * q[i];
  syr("U", &n, &scale, q, &stride, inverse, &n);
  filtered = dot(&n, phi, &stride, r, &stride);
  rising = dot(&n, phi, &stride, hr, &stride);
}

// phase takes so many steps.
void phase(int steps, int learning) {
  left[0][1] = KICK;
  for (int age = 0; age < EVERY; age++) {
    left[age + 1][0] = exp(-DT / RISE) * left[age][0] + DT * left[age][1];
    left[age + 1][1] = exp(-DT / DECAY) * left[age][1];
  }
  while (steps > 0) {
    int64_t stretch = learning ? until_update : EVERY;
    if (stretch > steps) stretch = steps;
    advance(stretch);
    steps -= stretch;
    if (learning) until_update -= stretch;
    if (until_update == 0) {
      update();
      until_update = EVERY;
    }
  }
}

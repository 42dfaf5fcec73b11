import { MOST_BLOCKS } from '../emit/blocks.js';
import { SCALAR_PRELUDE } from '../emit/scalar-c.js';

/** The words of a frame that come before its slots. */
export const FRAME_HEADER = 2;
export const OPERATION_CODES = { forEach: 0, serial: 1, sum: 1, min: 2, max: 3 };

/**
 * Shares a loop's blocks among threads. Since no result depends on how many there are, the clock can
 * decide: a loop that is too short stays on one thread, and so do all loops for a while after the
 * other threads were found to be waiting for a core.
 */
export const RUNTIME = `${SCALAR_PRELUDE}
typedef struct {
  double (*block)(const Slot *, i64, i64);
  double seconds_per_index;
  Slot slots[];
} Frame;

#ifdef _OPENMP
double omp_get_wtime(void);
int omp_get_thread_num(void), omp_get_num_threads(void);
#define now omp_get_wtime
#else
#define now() 0.0
#define omp_get_thread_num() 0
#define omp_get_num_threads() 1
#endif

#ifdef __linux__
int sched_getcpu(void), sched_getaffinity(int, unsigned long, void *), sched_setaffinity(int, unsigned long, const void *);
/* Linux tends to wake a thread on its waker's core, where the two would take turns. It is not pinned. */
static void leave_core(int core) {
  unsigned long allowed[16], others[16], bits = 8 * sizeof(long);
  if (core < 0 || core >= 16 * bits || sched_getcpu() != core || sched_getaffinity(0, sizeof allowed, allowed)) return;
  __builtin_memcpy(others, allowed, sizeof others);
  others[core / bits] &= ~(1UL << core % bits);
  if (!sched_setaffinity(0, sizeof others, others)) sched_setaffinity(0, sizeof allowed, allowed);
}
#else
#define sched_getcpu() 0
#define leave_core(core)
#endif

/* Asks Linux for pages of 2 MB where an array is still untouched. They fault in sooner, and gathers miss fewer. */
int enlarge_pages(unsigned long start, unsigned long bytes) {
#ifdef __linux__
  int madvise(unsigned long, unsigned long, int);
  unsigned long large = 1 << 21, first = (start + large - 1) & -large, end = (start + bytes) & -large;
  if (end > first) return madvise(first, end - first, 14);
#endif
  return 0;
}

#define WORTH_THREADS 15e-6
/* The time that threads have saved of late. It is capped, so that a change of load shows soon. */
#define MOST_CREDIT 10e-3
#define SHORTEST_REST 2e-3
static double credit = MOST_CREDIT, rest = SHORTEST_REST, crowded_until;

/* The blocks from first up to last. Returns how many indices they hold. */
static i64 take(Frame *f, i64 count, i64 size, double *parts, i64 first, i64 last) {
  i64 end = last * size < count ? last * size : count;
  if (!parts && first < last) f->block(f->slots, first * size, end);
  for (i64 b = first; parts && b < last; b++) {
    parts[b] = f->block(f->slots, b * size, b + 1 < last ? (b + 1) * size : end);
  }
  return end - first * size;
}

/* What is left of one thread's blocks, on a cache line of its own. */
typedef struct { i64 next, last, padding[6]; } Share;
#define SECONDS_A_BITE 50e-6

/* A thread finishes its own share and then helps with the others', since neither work nor cores are equal. */
static i64 take_shares(Frame *f, i64 count, i64 size, double *parts, Share *shares, int threads, i64 bite, int help) {
  i64 taken = 0;
  for (int k = 0; k < (help ? threads : 1); k++) {
    Share *share = shares + (omp_get_thread_num() + k) % threads;
    for (i64 b; (b = __atomic_fetch_add(&share->next, bite, __ATOMIC_RELAXED)) < share->last;) {
      taken += take(f, count, size, parts, b, b + bite < share->last ? b + bite : share->last);
    }
  }
  return taken;
}

double run(Frame *f, int count, int size, int threads, int operation) {
  double results[${MOST_BLOCKS}], *parts = operation ? results : 0;
  i64 blocks = ((i64)count + size - 1) / size;
  if (threads == 1 || blocks < 2) take(f, count, size, parts, 0, blocks);
  else {
    double start = now();
    if (f->seconds_per_index * count < WORTH_THREADS || start < crowded_until) {
      take(f, count, size, parts, 0, blocks);
      f->seconds_per_index = (now() - start) / count;
    } else {
      int core = sched_getcpu();
      Share shares[threads];
      for (i64 t = 0; t < threads; t++) {
        shares[t].next = (blocks * t + threads - 1) / threads;
        shares[t].last = (blocks * (t + 1) + threads - 1) / threads;
      }
      i64 bite = 1 + min(SECONDS_A_BITE / (f->seconds_per_index * size), blocks);
#pragma omp parallel num_threads(threads)
      {
        if (omp_get_thread_num() > 0) leave_core(core);
        double begun = now();
        /* A share of one bite is not worth taking from the cache of its core. */
        int help = bite * threads < blocks || omp_get_num_threads() < threads;
        i64 taken = take_shares(f, count, size, parts, shares, threads, bite, help);
        if (omp_get_thread_num() == 0 && taken > 0) f->seconds_per_index = (now() - begun) / taken;
      }
      double end = now();
      credit = min(credit + f->seconds_per_index * count - (end - start), MOST_CREDIT);
      if (credit == MOST_CREDIT) rest = SHORTEST_REST;
      if (credit < 0) {
        crowded_until = end + rest;
        rest = min(4 * rest, 1);
        credit = MOST_CREDIT / 8;
      }
    }
  }
  double total = operation == 2 ? __builtin_inf() : operation == 3 ? -__builtin_inf() : 0;
  for (i64 b = 0; parts && b < blocks; b++) {
    total = operation == 1 ? total + parts[b] : operation == 2 ? min(total, parts[b]) : max(total, parts[b]);
  }
  return total;
}
`;

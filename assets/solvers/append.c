/* A program as a solver, in C: it goes through the customers by the ends of their windows, and
 * appends each to one tour if that stays feasible.
 *
 *     cc -O2 -o append append.c -lm
 *     travis solve day.txt --program ./append
 *
 * It reads the first version of the Travis file. It knows windows, service times, the capacity, the
 * rate and the lifespan, with distances rounded up. Travis rejects a plan that breaks another rule.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    int number;
    double demand, opens, closes, x, y, service;
} Site;

static Site *sites; /* the plant, then the customers */
static int site_count;
static double capacity, lifespan, rate;

static int read_instance(const char *path) {
    FILE *file = fopen(path, "r");
    char line[512];
    int n = 0;
    if (!file) return 0;
    while (fscanf(file, " %511[^\n]%*[^\n]", line) == 1) {
        Site site = {0};
        if (!sites && sscanf(line, "n %d", &n) == 1) sites = calloc(n + 1, sizeof(Site));
        sscanf(line, "s %lf", &capacity);
        sscanf(line, "B %lf", &lifespan);
        sscanf(line, "R %lf", &rate);
        int numbers = sscanf(line, "c %d %lf %lf %lf %lf %lf %lf", &site.number, &site.demand,
                             &site.opens, &site.closes, &site.x, &site.y, &site.service);
        if (numbers >= 6 && sites && site_count <= n) sites[site_count++] = site;
    }
    fclose(file);
    return site_count > 0;
}

static double travel(Site a, Site b) { return ceil(hypot(a.x - b.x, a.y - b.y)); }

/* The tolerance keeps 21 / 0.7 at 30. */
static double making(Site site) { return ceil(site.demand / rate - 1e-9); }

/* Whether the tour works if it leaves as late as it can, and is made just before. */
static int fits(const Site *tour, int length) {
    Site plant = sites[0];
    double plant_closes = plant.closes > 0 ? plant.closes : INFINITY;
    double departure = plant_closes, production = 0, load = 0;
    Site after = plant;
    for (int k = length - 1; k >= 0; k--) {
        departure = fmin(tour[k].closes, departure - travel(tour[k], after) - tour[k].service);
        production += making(tour[k]);
        load += tour[k].demand;
        after = tour[k];
    }
    departure -= travel(plant, after);
    if (load > capacity || departure < fmax(production, plant.opens)) return 0;

    double made = departure - production, now = departure;
    Site before = plant;
    for (int k = 0; k < length; k++) {
        made += making(tour[k]);
        now = fmax(tour[k].opens, now + before.service + travel(before, tour[k]));
        if (now > tour[k].closes || now - made > lifespan) return 0;
        before = tour[k];
    }
    return now + before.service + travel(before, plant) <= plant_closes;
}

static void print_step(const Site *tour, int length) {
    printf("{\"move\": \"Append customer %d\", \"tours\": [{\"vehicle\": 1, \"customers\": [",
           tour[length - 1].number);
    for (int k = 0; k < length; k++) printf("%s%d", k ? ", " : "", tour[k].number);
    printf("]}]}\n");
    fflush(stdout); /* what is still in the buffer at the time limit is lost */
}

static int by_closing(const void *a, const void *b) {
    const Site *first = a, *second = b;
    if (first->closes == second->closes) return first->number - second->number;
    return first->closes < second->closes ? -1 : 1;
}

int main(int argc, char **argv) {
    if (argc < 2 || !read_instance(argv[argc - 1])) {
        fprintf(stderr, "the last argument must be a Travis instance file\n");
        return 2;
    }
    qsort(sites + 1, site_count - 1, sizeof(Site), by_closing);
    Site *tour = calloc(site_count, sizeof(Site));
    int length = 0;
    for (int i = 1; i < site_count; i++) {
        tour[length] = sites[i];
        if (fits(tour, length + 1)) print_step(tour, ++length);
    }
    return 0;
}

// Usage: FAMILY PARAMETER... COUNT. Writes doubles or 64-bit integers, and exits with 3 for other parameters.
#include <algorithm>
#include <cstdio>
#include <numeric>
#include <random>
#include <string>
#include <vector>

using namespace std;
using Whole = long long;

int main(int argc, char **argv) {
    string family = argv[1];
    vector<double> p;
    for (int i = 2; i < argc - 1; i++) p.push_back(stod(argv[i]));
    Whole count = stod(argv[argc - 1]), n = p[0];
    mt19937_64 rng(1);
    auto write = [](auto value) { fwrite(&value, sizeof value, 1, stdout); };
    auto draw = [&](auto distribution, Whole shift = 0) {
        for (Whole i = 0; i < count; i++) write(distribution(rng) + shift);
    };
    if (family == "uniform") draw(uniform_real_distribution(p[0], p[1]));
    else if (family == "normal") draw(normal_distribution(p[0], p[1]));
    else if (family == "lognormal") draw(lognormal_distribution(p[0], p[1]));
    else if (family == "exponential") draw(exponential_distribution(p[0]));
    else if (family == "cauchy") draw(cauchy_distribution(p[0], p[1]));
    else if (family == "gumbel") draw(extreme_value_distribution(p[0], p[1]));
    else if (family == "weibull") draw(weibull_distribution(p[0]));
    else if (family == "gamma") draw(gamma_distribution(p[0]));
    else if (family == "chi2") draw(chi_squared_distribution(p[0]));
    else if (family == "student-t") draw(student_t_distribution(p[0]));
    else if (family == "f") draw(fisher_f_distribution(p[0], p[1]));
    else if (family == "bernoulli") draw(bernoulli_distribution(p[0]));
    else if (family == "binomial") draw(binomial_distribution<Whole>(n, p[1]));
    else if (family == "poisson") draw(poisson_distribution<Whole>(p[0]));
    else if (family == "geometric") draw(geometric_distribution<Whole>(p[0]), 1);
    else if (family == "negative-binomial" && n == p[0]) draw(negative_binomial_distribution<Whole>(n, p[1]));
    else if (family == "uniform-int") draw(uniform_int_distribution<Whole>(n, p[1]));
    else if (family == "weights") draw(discrete_distribution<Whole>(p.begin(), p.end()));
    else if (family == "shuffle") {
        vector<Whole> deck(n);
        for (Whole i = 0; i < count; i++) {
            iota(deck.begin(), deck.end(), 0);
            shuffle(deck.begin(), deck.end(), rng);
            for_each(deck.begin(), deck.end(), write);
        }
    } else return 3;
}

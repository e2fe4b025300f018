// The function that the Stan program declares, answered by sca.cpp.
inline double from_tmb(const Eigen::VectorXd &z, std::vector<double> &gradient) {
  using Objective = double (*)(const double *, double *);
  static auto call = (Objective)R_FindSymbol("whitened_objective", "sca", nullptr);
  gradient.resize(z.size());
  return call(z.data(), gradient.data());
}

inline double objective(const Eigen::VectorXd &z, std::ostream *) {
  std::vector<double> unused;
  return from_tmb(z, unused);
}

inline stan::math::var objective(const Eigen::Matrix<stan::math::var, -1, 1> &z, std::ostream *) {
  std::vector<double> gradient;
  double value = from_tmb(stan::math::value_of(z), gradient);
  std::vector<stan::math::var> operands(z.data(), z.data() + z.size());
  return stan::math::precomputed_gradients(value, operands, gradient);
}

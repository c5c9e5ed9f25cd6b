import { optionError } from '@rowtail/core/internal'
import { loginFailed, type Mechanism } from './mechanism.js'
import { presentToken } from './oauth.js'

type Generate = (options: object) => Promise<{ token: string }>
type Signer = Record<
  'generateAuthToken' | 'generateAuthTokenFromProfile' | 'generateAuthTokenFromRole',
  Generate
>

/** In a variable, so that bundlers leave it to be found at run time. */
const SIGNER = 'aws-msk-iam-sasl-signer-js'

/** Amazon MSK's IAM login. Its brokers take the signed request as an OAuth token. `option` reads the JAAS entry. */
export function mskIam(option: (name: string) => string | undefined): Mechanism {
  return {
    name: 'OAUTHBEARER',
    hint: "Check the AWS credentials, the region and the cluster's IAM policy.",
    async logIn(exchange, host) {
      const region =
        /\.kafka(?:-serverless)?\.([a-z\d-]+)\.amazonaws\./.exec(host)?.[1] ??
        process.env.AWS_REGION ??
        process.env.AWS_DEFAULT_REGION
      if (!region)
        throw optionError(
          'sasl.jaas.config',
          `the AWS region of ${host} is not known`,
          'Set AWS_REGION.',
        )
      const signer = (await import(SIGNER).catch(() => {
        throw loginFailed(`the IAM login needs the package ${SIGNER}`, 'Install it beside Rowtail.')
      })) as Signer
      const [awsRoleArn, awsProfileName] = [option('awsRoleArn'), option('awsProfileName')]
      const generate = awsRoleArn
        ? signer.generateAuthTokenFromRole
        : awsProfileName
          ? signer.generateAuthTokenFromProfile
          : signer.generateAuthToken
      const { token } = await generate({
        region,
        awsRoleArn,
        awsProfileName,
        awsRoleSessionName: option('awsRoleSessionName'),
      }).catch((error: Error) => {
        throw loginFailed(`AWS gave no credentials: ${error.message}`, this.hint)
      })
      await presentToken(exchange, token, [], this.hint)
    },
  }
}

// Synthesizes a stack with HTTP, REST and WebSocket APIs into the folder named on standard input, and prints the template's path.
import { readFileSync } from 'node:fs';
import { App, Duration, Stack } from 'aws-cdk-lib/core';
import * as rest from 'aws-cdk-lib/aws-apigateway';
import * as v2 from 'aws-cdk-lib/aws-apigatewayv2';
import * as authorizers from 'aws-cdk-lib/aws-apigatewayv2-authorizers';
import * as integrations from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import * as certificates from 'aws-cdk-lib/aws-certificatemanager';
import * as cognito from 'aws-cdk-lib/aws-cognito';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as lambda from 'aws-cdk-lib/aws-lambda';

const { folder, issuer } = JSON.parse(readFileSync(0, 'utf8'));
const app = new App({ outdir: folder, analyticsReporting: false });
const stack = new Stack(app, 'Shop');

const newFunction = (id) => new lambda.Function(stack, id, {
  runtime: lambda.Runtime.NODEJS_LATEST,
  handler: 'index.handler',
  code: lambda.Code.fromInline('exports.handler = async () => ({});'),
});
const orders = newFunction('Orders');
const gate = newFunction('Gate');
const pool = new cognito.UserPool(stack, 'Pool');
const client = pool.addClient('Web');

const http = new v2.HttpApi(stack, 'Http', {
  defaultAuthorizer: new authorizers.HttpJwtAuthorizer('Login', issuer, { jwtAudience: ['api'] }),
  defaultAuthorizationScopes: ['read'],
  corsPreflight: { allowOrigins: ['https://shop.example'], allowMethods: [v2.CorsHttpMethod.GET] },
});
const toOrders = new integrations.HttpLambdaIntegration('ToOrders', orders);
const route = (method, path, more) => http.addRoutes({ path, methods: [method], integration: toOrders, ...more });
route('GET', '/orders');
route('POST', '/orders', { authorizationScopes: ['write'] });
route('GET', '/health', { authorizer: new v2.HttpNoneAuthorizer() });
route('GET', '/profile', {
  authorizer: new authorizers.HttpUserPoolAuthorizer('Members', pool, { userPoolClients: [client] }),
  authorizationScopes: [],
});
route('GET', '/partners', {
  authorizer: new authorizers.HttpLambdaAuthorizer('Partners', gate, { responseTypes: [authorizers.HttpLambdaResponseType.SIMPLE] }),
  authorizationScopes: [],
});
route('GET', '/reports/{name}', { authorizer: new authorizers.HttpIamAuthorizer(), authorizationScopes: [] });
route('ANY', '/legacy/{proxy+}', {
  integration: new integrations.HttpUrlIntegration('ToLegacy', 'https://legacy.example/v1/{proxy}', {
    parameterMapping: new v2.ParameterMapping().overwriteHeader('x-user', v2.MappingValue.contextVariable('authorizer.claims.sub')),
  }),
});

const socket = new v2.WebSocketApi(stack, 'Socket', {
  connectRouteOptions: {
    integration: new integrations.WebSocketLambdaIntegration('OnConnect', orders),
    authorizer: new authorizers.WebSocketLambdaAuthorizer('Handshake', gate, { identitySource: ['route.request.querystring.token'] }),
  },
  defaultRouteOptions: { integration: new integrations.WebSocketLambdaIntegration('OnMessage', orders) },
});
new v2.WebSocketStage(stack, 'SocketStage', { webSocketApi: socket, stageName: 'live' });

const statement = (effect, resource, conditions) =>
  new iam.PolicyStatement({ effect, principals: [new iam.AnyPrincipal()], actions: ['execute-api:Invoke'], resources: [resource], conditions });
const old = new rest.RestApi(stack, 'Rest', {
  defaultIntegration: new rest.LambdaIntegration(orders),
  defaultCorsPreflightOptions: { allowOrigins: ['https://shop.example', 'https://admin.example'] },
  policy: new iam.PolicyDocument({
    statements: [
      statement(iam.Effect.ALLOW, 'execute-api:/prod/GET/*'),
      statement(iam.Effect.DENY, 'execute-api:/*', { IpAddress: { 'aws:SourceIp': '203.0.113.0/24' } }),
    ],
  }),
});
const members = new rest.CognitoUserPoolsAuthorizer(stack, 'RestMembers', { cognitoUserPools: [pool] });
old.root.addResource('me').addMethod('GET', undefined, { authorizer: members });
old.root.addResource('stock').addMethod('GET', undefined, { authorizer: members, authorizationScopes: ['read'] });
old.root.addResource('prices').addMethod('GET', undefined, { apiKeyRequired: true });
old.root.addResource('refunds').addMethod('POST', undefined, {
  authorizer: new rest.TokenAuthorizer(stack, 'RestPartners', { handler: gate, resultsCacheTtl: Duration.seconds(0) }),
});
old.addUsagePlan('Basic', { apiStages: [{ stage: old.deploymentStage }], quota: { limit: 1, period: rest.Period.MONTH } })
  .addApiKey(old.addApiKey('Partner'));

const certificate = certificates.Certificate.fromCertificateArn(stack, 'Certificate', 'arn:aws:acm:us-east-1:123456789012:certificate/a');
const whole = new rest.RestApi(stack, 'Whole', {
  domainName: { domainName: 'whole.example', basePath: 'v1', certificate },
  disableExecuteApiEndpoint: true,
  binaryMediaTypes: ['image/png'],
  defaultCorsPreflightOptions: { allowOrigins: ['https://shop.example'] },
});
whole.addGatewayResponse('NoRoute', { type: rest.ResponseType.MISSING_AUTHENTICATION_TOKEN, statusCode: '404' });
whole.root.addResource('orders').addMethod('GET', new rest.LambdaIntegration(orders));
whole.root.addResource('health').addMethod('GET', new rest.MockIntegration({
  requestTemplates: { 'application/json': '{"statusCode": 200}' },
  integrationResponses: [{ statusCode: '200', responseTemplates: { 'application/json': '{"ok":true}' } }],
}));

console.log(JSON.stringify(app.synth().getStackByName('Shop').templateFullPath));
